from trialbridge_app.pages.variables.page import VariablesPage

__all__ = ["VariablesPage"]
