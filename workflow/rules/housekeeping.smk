rule clean:
    localrule: True
    run:
        # Every scale counts as current, both as configured and with this command's changes.
        variants = [load(changes | {"scale": scale}) for scale in scales() for changes in ({}, config)]
        print(housekeeping.clean([steps.plan(CHECK), *(Plan(declared, each) for each in variants)]))
