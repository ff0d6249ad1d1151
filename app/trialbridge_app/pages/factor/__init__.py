from trialbridge_app.pages.factor.page import FactorPage

__all__ = ["FactorPage"]
