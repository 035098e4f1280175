# conda env create --file environment.yml
name: crowdlib
channels: [conda-forge]
dependencies:
  - python=3.11  # that of the stored numbers; Binder would ignore a range
  - pip
  - pip:
      - -r requirements.lock
      - -e .
