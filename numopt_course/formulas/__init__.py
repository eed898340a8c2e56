"""Objectives typed as text, such as "x1^2 + sin(x2)"."""
