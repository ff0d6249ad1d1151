"""How far a missing effect modifier could move the answer (Colnet, Josse, Varoquaux and Scornet 2022).

The patterns are fitted once; any range, guess or map is then arithmetic on what was fitted.
"""
