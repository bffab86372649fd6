float:
  any:
    - name: creg
      docker_tag: ann-benchmarks-creg
      module: ann_benchmarks.algorithms.creg
      constructor: Creg
      base_args: ["@metric"]
      disabled: false
      run_groups:
        graphs:
          arg_groups:
            - degree: [20, 30, 48]
              codes: auto
              refine: 1
          args: {}
          # Result files are named without signs, so no value may be another's negative.
          query_args:
            - [-0.11, -0.05, 0.0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3]
