site_name: Contextual Deconvolution
strict: true
use_directory_urls: false  # The site then opens from disk too.
hooks: [docs/mathml.py]
exclude_docs: |
  *.py
  __pycache__/
# The record's first page links to its other pages.

theme:
  name: material
  font: false
  features: [navigation.sections, content.code.copy]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc: {permalink: true}
  - pymdownx.superfences
  - pymdownx.arithmatex: {generic: true}

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            heading_level: 3
            show_root_heading: true
            show_source: false
            show_bases: false
            separate_signature: true
            show_signature_annotations: true
            merge_init_into_class: true
            members_order: source
            filters: ["!^_"]

nav:
  - README.md
  - The paper:
      - paper/reviewer.md
      - paper/researcher.md
      - The recorded run:
          - paper/recorded/README.md
          - paper/recorded/figures.md
          - paper/recorded/tables.md
      - Running and checking:
          - paper/experiments.md
          - paper/protocols.md
          - paper/verification.md
          - paper/marked-paper.md
          - paper/data.md
      - Methods:
          - paper/method.md
          - paper/baselines.md
          - paper/calibrated.md
      - Set-ups of the experiments:
          - paper/comparisons.md
          - paper/kernel-studies.md
          - paper/synthetic.md
          - paper/edmd.md
          - paper/replication.md
  - Demand planning:
      - planner/README.md
      - planner/cd-plan.md
      - planner/sales-files.md
      - planner/stock-files.md
      - planner/orders.md
      - planner/partitions.md
  - Development:
      - development/architecture.md
      - development/extending.md
      - development/performance.md
      - development/api.md
