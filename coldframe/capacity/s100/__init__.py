"""Strengths by AISI S100, with the Direct Strength Method."""
