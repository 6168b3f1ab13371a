"""Solving a model, and the worker processes in which OpenSees runs."""
