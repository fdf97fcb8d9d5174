# The same packages as `make` installs. From the root of the checkout:
#   conda env create --file environment.yml && conda activate blockperm
name: blockperm
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.txt
      - --editable .
      - editables==0.6
      - hatchling==1.33.0
      - hypothesis==6.177.1
      - ipykernel==7.4.0
      - ipython==9.19.1
      - jinja2==3.1.6
      - jupyter-client==8.10.0
      - jupyterlab==4.7.0
      - markupsafe==3.0.4
      - matplotlib==3.11.2
      - mistune==3.4.0
      - mpld3==0.5.12
      - mpmath==1.4.1
      - mypy==2.5.0
      - nbclient==0.11.0
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - papermill==2.7.0
      - pydantic==2.14.4
      - pygments==2.21.0
      - pypdf==7.4.1
      - pytest==9.2.0
      - pytest-xdist==3.9.0
      - python-flint==0.9.0
      - pyyaml==6.0.5
      - ruff==0.17.8
      - scipy==1.17.1
      - snakefmt==2.1.0
      - snakemake==9.27.2
      - tqdm==4.70.2
      - typst==0.15.2
      - uv==0.13.15
