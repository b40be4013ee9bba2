rule plots:
    """The study's own plots of an outcome."""
    input:
        needs("plots"),
    output:
        outputs("plots"),
    log:
        FILES.log("plots"),
    resources:
        mem_mb=growing(600),
        runtime=growing(30),
    params:
        settings=settings("plots"),
    shell:
        job("plots")
