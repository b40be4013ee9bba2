rule outlook:
    """Each place's threshold, as it is and under warming."""
    input:
        needs("outlook"),
    output:
        outputs("outlook"),
    log:
        FILES.log("outlook"),
    resources:
        mem_mb=growing(600),
        runtime=growing(30),
    params:
        settings=settings("outlook"),
    shell:
        job("outlook")


rule atlas:
    """A row for each place, and the outlines."""
    input:
        needs("atlas"),
    output:
        outputs("atlas"),
    log:
        FILES.log("atlas"),
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(30),
    params:
        settings=settings("atlas"),
    shell:
        job("atlas")
