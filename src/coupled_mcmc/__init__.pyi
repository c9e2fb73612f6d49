from . import datasets as datasets
from . import theory as theory
from .alerts import NotCompiledWarning as NotCompiledWarning
from .alerts import NumericalWarning as NumericalWarning
from .alerts import ReliabilityWarning as ReliabilityWarning
from .alerts import UnmetPairsWarning as UnmetPairsWarning
from .engine.chains import couple as couple
from .engine.chains import sample as sample
from .estimators.bias import bias_bound as bias_bound
from .estimators.convergence import convergence as convergence
from .estimators.gelbrich import gelbrich_bound as gelbrich_bound
from .estimators.tuning import tune as tune
from .estimators.unbiased import unbiased_mean as unbiased_mean
from .estimators.variance import asymptotic_variance as asymptotic_variance
from .kernels.hmc import HMC as HMC
from .kernels.hug_hop import HugAndHop as HugAndHop
from .kernels.mala import MALA as MALA
from .kernels.rwm import RWM as RWM
from .targets.custom import Target as Target
from .targets.gaussian import Gaussian as Gaussian
from .targets.laplace import laplace as laplace
from .targets.logistic import LogisticRegression as LogisticRegression
from .targets.pymc_model import from_pymc as from_pymc
from .targets.volatility import StochasticVolatility as StochasticVolatility

__version__: str
