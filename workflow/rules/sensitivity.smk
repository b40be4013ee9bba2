rule sobol_design:
    """Saltelli's samples."""
    input:
        needs("sobol_design"),
    output:
        outputs("sobol_design"),
    log:
        FILES.log("sobol_design"),
    localrule: True
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        settings=settings("sobol_design"),
    shell:
        job("sobol_design")


rule sobol:
    """The indices, their intervals and their convergence."""
    input:
        needs("sobol"),
    output:
        outputs("sobol"),
    log:
        FILES.log("sobol"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        settings=settings("sobol"),
    shell:
        job("sobol")
