from trialbridge_app.pages.data.page import DataPage

__all__ = ["DataPage"]
