# Rough core-seconds per replicate, for the estimates of time left and a cluster's time limits.
# They change no result. An experiment that is not listed counts as one second.
alternating_ode: {smoke: 0.064, standard: 1.3, full: 4}
binreg_ablation: {smoke: 1.6, standard: 11, full: 75}
binreg_batch_means: {smoke: 0.74, standard: 4.6, full: 3.5}
binreg_costs: {smoke: 0.47, standard: 2.2, full: 2.9}
binreg_diagonal: {smoke: 0.11, standard: 0.26, full: 0.26}
binreg_focus: {smoke: 0.1, standard: 0.25, full: 0.34}
binreg_full: {smoke: 0.036, standard: 0.057, full: 0.047}
binreg_moments: {smoke: 0.13, standard: 2.2, full: 1.9}
binreg_pilot: {smoke: 0.62, standard: 9.4, full: 1.4}
binreg_unbiased: {smoke: 0.59, standard: 2.6, full: 2}
dimension_contraction: {smoke: 1.6, standard: 2.9, full: 46}
dimension_focus: {smoke: 0.2, standard: 0.4, full: 4}
dimension_meeting: {smoke: 0.061, standard: 0.6, full: 9.1}
elliptical_focus: {standard: 0.37, full: 0.35}
elliptical_settling: {smoke: 0.045, standard: 1.6, full: 26}
elliptical_traces: {smoke: 0.17, standard: 24, full: 19}
hop_coupling: {smoke: 0.045, standard: 0.073, full: 0.07}
hop_threshold: {smoke: 0.098, standard: 0.28, full: 0.075}
hug_hmc_integration_time: {smoke: 0.17, standard: 6.3, full: 4.9}
hug_hmc_tuning: {smoke: 0.24, standard: 2, full: 1.7}
hug_hop_convergence: {smoke: 0.074, standard: 0.15, full: 0.067}
jump_concordance: {smoke: 0.85, standard: 0.9, full: 4.6}
laplace_approximation: {smoke: 0.054, standard: 0.065, full: 0.054}
laplace_bias: {smoke: 0.97, standard: 7, full: 6.5}
laplace_focus: {smoke: 0.2, standard: 1.3, full: 1.5}
laplace_moments: {smoke: 0.22, standard: 0.87, full: 0.61}
one_step_drift: {smoke: 0.12, standard: 2.8, full: 2}
reflection_scaling: {smoke: 0.064, standard: 0.4, full: 4.4}
spherical_focus: {standard: 0.038, full: 0.035}
spherical_traces: {smoke: 0.08, standard: 1.4, full: 1.4}
svm_baselines: {smoke: 0.84, standard: 5.1, full: 6}
svm_convergence: {smoke: 1, standard: 1.7, full: 1.5}
svm_threshold: {smoke: 1.5, standard: 4.4, full: 5.3}
