rule scenarios:
    """Daily states and outcomes of the named scenarios."""
    input:
        needs("scenarios"),
    output:
        outputs("scenarios"),
    log:
        FILES.log("scenarios"),
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        settings=settings("scenarios"),
    shell:
        job("scenarios")
