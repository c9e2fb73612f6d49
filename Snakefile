# Reproduces Papp and Sherlock, "Scalable couplings for the random walk Metropolis algorithm".
# `snakemake --cores 8` builds everything; docs/workflow.md lists the other targets.


include: "workflow/rules/common.smk"
include: "workflow/rules/spherical.smk"
include: "workflow/rules/elliptical.smk"
include: "workflow/rules/svm.smk"
include: "workflow/rules/laplace.smk"
include: "workflow/rules/hug_hop.smk"
include: "workflow/rules/binreg.smk"
include: "workflow/rules/dimension.smk"
include: "workflow/rules/compute.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/paper.smk"
include: "workflow/rules/regression.smk"
include: "workflow/rules/housekeeping.smk"


rule all:
    default_target: True
    input:
        products(SCALE),
