rule association:
    """Fitted values and incidence against a driver, across places and years."""
    input:
        needs("association"),
    output:
        outputs("association"),
    log:
        FILES.log("association"),
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(30),
    params:
        settings=settings("association"),
    shell:
        job("association")
