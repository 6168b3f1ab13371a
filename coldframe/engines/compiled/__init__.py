"""The compiled engine, for models that are a linear structure plus one-dimensional springs.

`elements`, `laws` and `structure` turn a model into matrices, and `layout` and `equations` make a `workspace` of them.
`marching` is the kernel, with `springs`, `steppers`, `matrix` and `lanes`. `analysis` takes a model through its
stages, and `peaks` through many ground motions.
"""
