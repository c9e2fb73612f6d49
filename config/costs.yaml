# Rough core-seconds per replicate, for the estimates of time left and a cluster's time limits.
# They change no result. An experiment that is not listed counts as one second.
alternating_ode: {smoke: 0.093, standard: 4.1, full: 4.1}
binreg_ablation: {smoke: 0.45, standard: 22, full: 22}
binreg_batch_means: {smoke: 0.21, standard: 2.2, full: 2.2}
binreg_costs: {smoke: 0.39, standard: 4.5, full: 4.5}
binreg_diagonal: {smoke: 0.095, standard: 0.27, full: 0.27}
binreg_full: {smoke: 0.021, standard: 0.053, full: 0.053}
binreg_moments: {smoke: 0.11, standard: 2.2, full: 2.2}
binreg_pilot: {smoke: 0.5, standard: 3.2, full: 3.2}
dimension_contraction: {smoke: 0.4, standard: 43, full: 43}
dimension_meeting: {smoke: 0.032, standard: 12, full: 12}
elliptical_traces: {smoke: 0.19, standard: 19, full: 19}
hop_coupling: {smoke: 0.079, standard: 0.097, full: 0.097}
hop_threshold: {smoke: 0.1, standard: 0.091, full: 0.091}
hug_hmc_integration_time: {smoke: 0.19, standard: 6.6, full: 6.6}
hug_hmc_tuning: {smoke: 0.26, standard: 2.1, full: 2.1}
hug_hop_convergence: {smoke: 0.083, standard: 0.12, full: 0.12}
jump_concordance: {smoke: 0.55, standard: 4.1, full: 4.1}
laplace_bias: {smoke: 0.36, standard: 7.3, full: 7.3}
laplace_moments: {smoke: 0.12, standard: 0.91, full: 0.91}
spherical_traces: {smoke: 0.14, standard: 3.1, full: 3.1}
svm_baselines: {smoke: 0.6, standard: 5, full: 5}
svm_convergence: {smoke: 0.94, standard: 2.1, full: 2.1}
svm_threshold: {smoke: 0.76, standard: 5.1, full: 5.1}
