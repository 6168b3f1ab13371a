from pathlib import Path


def test_a_run_warns_of_a_backbone_whose_second_slope_is_five_times_its_first(cli):
    ran = cli("run", Path(__file__).parents[1] / "cases/design/stiffening_backbone.toml")
    assert ran.code == 0
    assert "5 times as steep as its first slope" in ran.err
