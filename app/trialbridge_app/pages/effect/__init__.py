from trialbridge_app.pages.effect.page import EffectPage

__all__ = ["EffectPage"]
