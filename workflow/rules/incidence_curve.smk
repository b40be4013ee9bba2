rule incidence_curve:
    """The dengue paper's least-squares fits."""
    input:
        needs("incidence_curve"),
    output:
        outputs("incidence_curve"),
    log:
        FILES.log("incidence_curve"),
    localrule: True
    resources:
        mem_mb=growing(600),
        runtime=growing(10),
    params:
        settings=settings("incidence_curve"),
    shell:
        job("incidence_curve")
