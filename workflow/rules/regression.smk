def comparison():
    import json

    from workflow.regression.configured import configured

    figures = {name: list(json.loads(figure.spec)["settings"]) for name, figure in plan.figures.items()}
    return figures, configured()


CHECKED = [
    *(summary(CHECK, name) for name in plan.figures),
    *plan.drawings(CHECK, suffixes=["png"]),
    f"results/{CHECK}/claims.csv",
]


rule check_figures:
    input:
        CHECKED,
    run:
        from workflow.regression.check import check

        try:
            check(*comparison())
        except SystemExit:
            raise WorkflowError("some results changed") from None


rule accept_figures:
    input:
        CHECKED,
    run:
        from workflow.regression.references import accept

        accept(*comparison())


localrules:
    check_figures,
    accept_figures,
