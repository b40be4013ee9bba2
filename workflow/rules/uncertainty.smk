rule uncertainty:
    """Carry the fit's uncertainty into thresholds and scenarios."""
    input:
        needs("uncertainty"),
    output:
        outputs("uncertainty"),
    log:
        FILES.log("uncertainty"),
    resources:
        mem_mb=growing(600),
        runtime=growing(20),
    params:
        settings=settings("uncertainty"),
    shell:
        job("uncertainty")
