import pytest

from workflow.pipeline.settings import SettingsError, load


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            {"svm_convergence": {"replicate": 5}},
            "svm_convergence.replicate: unknown key; did you mean replicates",
        ),
        ({"sead": 5}, "sead: unknown key; did you mean seed"),
        ({"svm_rwm": {"step_size": "-1"}}, "svm_rwm.step_size: -1.0 is less than"),
        ({"svm_rwm": {"step_size": "nan"}}, "svm_rwm.step_size"),
        ({"hop_threshold": {"replicates": 2.5}}, "hop_threshold.replicates: 2.5 is not of type 'integer'"),
        ({"hop_threshold": 5}, "hop_threshold: 5 is not of type 'object'"),
        ({"scale": "huge"}, "scale: 'huge' is unknown; the scales are full, standard, smoke"),
        ({"laplace_bias": {"iterations": 1000}}, "laplace_bias.burn_in"),
        ({"svm": {"observations": "absent.csv"}}, "svm.observations: .*absent.csv"),
    ],
)
def test_a_bad_setting_is_named(changes, message):
    with pytest.raises(SettingsError, match=message):
        load(changes)


def test_numbers_are_read_as_people_type_them():
    settings = load(
        {"hug_hop": {"threshold": "1e-5"}, "svm_convergence": {"lag": "1.5e6"}, "svm": {"column": "2"}}
    )
    assert (settings["hug_hop"]["threshold"], settings["svm"]["column"]) == (1e-5, 2)
    assert repr(settings["svm_convergence"]["lag"]) == "1500000"


def test_bad_settings_stop_the_workflow_in_a_few_lines_before_any_job(fresh):
    (fresh.path / "mine.yaml").write_text("hop:\n  scale: 10\n  scale: 30\n")
    outputs = [
        fresh.snakemake("--configfile", "mine.yaml", succeed=False),
        fresh.snakemake(succeed=False, hop="{scale: -1}"),
    ]
    fresh.edit("config/config.yaml", "seed: 1\n", "seed: 1\nscale: full\n")
    for output in [*outputs, fresh.snakemake(succeed=False)]:
        assert "scale" in output.split("Bad settings")[1]
        assert len(output.splitlines()) < 8
    assert not (fresh.path / "logs").exists()
