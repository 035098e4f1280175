# conda env create --file environment.yml
name: crowdlib
channels: [conda-forge]
dependencies:
  - python>=3.11,<3.14  # on Intel Macs, the lock file has no llvmlite for 3.14
  - pip
  - pip:
      - -r requirements.lock
      - -e .
