"""Snakemake's scheduler leaves the cores to the jobs."""


def test_it_wakes_only_when_a_job_ends(fresh):
    output = fresh.snakemake("optimal_scaling", "hug_geometry", "--verbose", cores=1)
    assert 0 < output.count("Resources before job selection") <= output.count("Finished jobid") + 1


def test_a_users_own_rate_limit_still_holds(fresh):
    output = fresh.snakemake("hug_geometry", "--verbose", "--max-jobs-per-timespan", "7/1s")
    assert "'_job_count': 6" in output
