format: jb-book
root: notebooks/intro
parts:
  - caption: Start here
    chapters:
      - file: replication
        sections:
          - glob: notebooks/fig*
      - file: playground
      - file: install
  - caption: The method
    chapters:
      - file: notebooks/model
        title: The model
      - file: notebooks/posterior
        title: The posterior
      - file: notebooks/loop
        title: The loop
      - file: notebooks/comparisons
      - file: notebooks/quantizer
        title: The quantizer
      - file: related_work
  - caption: Your own ratings
    chapters:
      - file: notebooks/run_a_contest
      - file: collecting
      - file: notebooks/run_a_jury
      - file: notebooks/how_many_scores
      - file: ratings_files
      - file: notebooks/calibration
      - file: notebooks/real_data
  - caption: Beyond the paper
    chapters:
      - file: notebooks/lower_bound
      - file: notebooks/wrong_model
      - file: notebooks/own_idea
      - file: notebooks/few_rounds
      - file: notebooks/coarse_scales
      - file: notebooks/careless_workers
      - file: notebooks/rivals
  - caption: The paper's other topics
    chapters:
      - file: notebooks/quantizer_design
      - file: notebooks/choosing_the_threshold
      - file: notebooks/computing_cost
      - file: notebooks/top_k
  - caption: Manual
    chapters:
      - file: rerunning
      - file: commands
      - file: cluster
      - file: performance
      - file: contributing
      - file: api
      - file: glossary
      - file: symbols
      - file: bibliography
