rule branching:
    """Gather the branching-process chances."""
    input:
        needs("branching"),
    output:
        outputs("branching"),
    log:
        FILES.log("branching"),
    resources:
        mem_mb=growing(600),
        runtime=minutes("branching"),
    params:
        settings=settings("branching"),
    shell:
        job("branching")


rule introduction:
    """The risk of an introduction, by its date."""
    input:
        needs("introduction"),
    output:
        outputs("introduction"),
    log:
        FILES.log("introduction"),
    resources:
        mem_mb=growing(600),
        runtime=growing(30),
    params:
        settings=settings("introduction"),
    shell:
        job("introduction")


rule stochastic:
    """Gather the stochastic runs into a row for each point."""
    input:
        needs("stochastic"),
    output:
        outputs("stochastic"),
    log:
        FILES.log("stochastic"),
    resources:
        mem_mb=growing(600),
        runtime=minutes("stochastic"),
    params:
        settings=settings("stochastic"),
    shell:
        job("stochastic")
