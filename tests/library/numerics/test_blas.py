from threadpoolctl import threadpool_info, threadpool_limits

from coupled_mcmc.numerics.blas import one_blas_thread


def fewest_threads():
    return min((each["num_threads"] for each in threadpool_info() if each["user_api"] == "blas"), default=1)


def test_the_limit_lasts_until_the_last_holder_leaves():
    with threadpool_limits(2, "blas"):
        before, first, second = fewest_threads(), one_blas_thread(), one_blas_thread()
        first.__enter__()
        with second:
            first.__exit__(None, None, None)
            assert fewest_threads() == 1
        assert fewest_threads() == before
