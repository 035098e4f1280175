format: jb-book
root: notebooks/intro
parts:
  - caption: "Book: start here"
    chapters:
      - file: replication
        sections:
          - glob: notebooks/fig*
      - file: playground
  - caption: "Book: the method"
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
  - caption: "Book: beyond the paper"
    chapters:
      - file: notebooks/lower_bound
      - file: notebooks/wrong_model
      - file: notebooks/own_idea
      - file: notebooks/few_rounds
      - file: notebooks/first_opinion
      - file: notebooks/coarse_scales
      - file: notebooks/rivals
  - caption: "Book: real ratings"
    chapters:
      - file: notebooks/real_data
      - file: notebooks/calibration
      - file: notebooks/lopsided_scales
      - file: notebooks/careless_workers
  - caption: "Book: the paper's other topics"
    chapters:
      - file: notebooks/quantizer_design
      - file: notebooks/choosing_the_threshold
      - file: notebooks/computing_cost
      - file: notebooks/top_k
  - caption: "Manual: your own contest"
    chapters:
      - file: install
      - file: notebooks/run_a_contest
      - file: collecting
      - file: notebooks/run_a_jury
      - file: notebooks/how_many_scores
      - file: ratings_files
      - file: commands
  - caption: "Manual: the code"
    chapters:
      - file: rerunning
      - file: cluster
      - file: performance
      - file: contributing
      - file: api
  - caption: Look-up
    chapters:
      - file: glossary
      - file: symbols
      - file: bibliography
