"""The compiled engine, for models that are a linear structure plus one-dimensional springs.

`elements`, `laws` and `structure` turn a model into matrices, and `equations` lays them out for the kernel. `marching`
is that kernel, with `springs`, `steppers`, `matrix` and `lanes`. `analysis` takes a model through its stages.
"""
