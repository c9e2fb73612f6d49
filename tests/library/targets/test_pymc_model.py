import numpy as np
import pytest
from monte_carlo import assert_mean

import coupled_mcmc as cm

pm = pytest.importorskip("pymc")
pytestmark = pytest.mark.filterwarnings("error::coupled_mcmc.NotCompiledWarning")


def test_a_conjugate_model_by_name_and_on_the_constrained_scale():
    """One test, because PyTensor takes many seconds to compile a model."""
    with pm.Model():
        readings = pm.Data("readings", [2.0, -6.0])
        z = pm.Normal("z", shape=2)
        rate = pm.Exponential("rate", 1.0)
        pm.Deterministic("doubled", 2 * rate)
        pm.Normal("reading", z, observed=readings)
        pm.Exponential("wait", rate, observed=[0.25, 0.75])  # so the rate is Gamma(3, 2)
        target = cm.from_pymc()
        pm.set_data({"readings": [50.0, 50.0]})
    assert target.coordinates == ("z[0]", "z[1]", "rate_log__")
    assert not target._interpreted

    result = cm.unbiased_mean(target)
    assert list(result.to_frame().index) == ["z[0]", "z[1]", "rate", "doubled"]
    assert_mean(result.values, [1, -3, 1.5, 3])
    assert_mean(cm.unbiased_mean(target, result.kernel, result.initial, lambda q: q[2] ** 2).values, 3)

    chain = cm.sample(target, result.kernel, np.zeros(3), 100)
    assert chain.to_frame()["rate"].iloc[-1] == pytest.approx(np.exp(chain.x[2]))


def test_discrete_variables_are_refused_by_name():
    with pm.Model() as model:
        pm.Poisson("arrivals", pm.Exponential("rate", 1.0))
        pm.Bernoulli("open", 0.5)
    with pytest.raises(ValueError, match="discrete: arrivals, open;"):
        cm.from_pymc(model)


def test_anything_else_is_refused():
    with pytest.raises(TypeError, match=r"pymc\.Model"):
        cm.from_pymc(lambda x: 0.0)
    with pytest.raises(ValueError, match="no free variables"):
        cm.from_pymc(pm.Model())
