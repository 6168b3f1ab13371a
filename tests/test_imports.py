import graphlib

import grimp


def test_no_modules_import_each_other_even_inside_a_function():
    graph = grimp.build_graph("coldframe", exclude_type_checking_imports=True, cache_dir=None)
    graph.remove_import(importer="coldframe.results.result", imported="coldframe.report.report")  # `Result.report`
    imports = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    order = list(graphlib.TopologicalSorter(imports).static_order())  # a circle raises, naming its modules
    assert order.index("coldframe.report.page") < order.index("coldframe.report.report")
