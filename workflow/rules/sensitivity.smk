rule screening:
    """A range about each parameter's value."""
    input:
        needs("screening"),
    output:
        outputs("screening"),
    log:
        FILES.log("screening"),
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        settings=settings("screening"),
    shell:
        job("screening")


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
        runtime=growing(60),
    params:
        settings=settings("sobol"),
    shell:
        job("sobol")


rule prcc_design:
    """A Latin hypercube."""
    input:
        needs("prcc_design"),
    output:
        outputs("prcc_design"),
    log:
        FILES.log("prcc_design"),
    localrule: True
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        settings=settings("prcc_design"),
    shell:
        job("prcc_design")


rule prcc:
    """Partial rank correlations."""
    input:
        needs("prcc"),
    output:
        outputs("prcc"),
    log:
        FILES.log("prcc"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        settings=settings("prcc"),
    shell:
        job("prcc")


rule morris_design:
    """Morris's trajectories."""
    input:
        needs("morris_design"),
    output:
        outputs("morris_design"),
    log:
        FILES.log("morris_design"),
    localrule: True
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        settings=settings("morris_design"),
    shell:
        job("morris_design")


rule morris:
    """Elementary effects."""
    input:
        needs("morris"),
    output:
        outputs("morris"),
    log:
        FILES.log("morris"),
    resources:
        mem_mb=growing(1000),
        runtime=growing(20),
    params:
        settings=settings("morris"),
    shell:
        job("morris")


rule sample_summary:
    """Each outcome's spread, and why some are missing."""
    input:
        needs("sample_summary"),
    output:
        outputs("sample_summary"),
    log:
        FILES.log("sample_summary"),
    localrule: True
    resources:
        mem_mb=growing(1000),
        runtime=growing(10),
    params:
        settings=settings("sample_summary"),
    shell:
        job("sample_summary")
