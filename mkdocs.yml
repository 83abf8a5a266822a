# `make site` builds this. tools/manual/site.py adds the pages that are not in docs/.
site_name: ltcsim
site_description: An open model of how England's retirees pay for long-term care
copyright: >-
  © the ltcsim contributors, under the MIT licence.
  Contains public sector information licensed under the Open Government Licence v3.0.
use_directory_urls: false  # so that the pages also open from a folder
hooks: [tools/manual/site.py]
exclude_docs: |
  *.py
  __pycache__/
not_in_nav: /files/

strict: true
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false  # web fonts would need the network
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}  # as GitHub makes anchors

plugins:
  - search:
      separator: '[\s\-.,:=()\[\]]+'  # so that policy.lifetime_cap finds the key lifetime_cap
  - mkdocstrings:
      handlers:
        python:
          options:
            filters: ["!^_", "!^model_config$"]
            inherited_members: true
            members_order: source
            merge_init_into_class: true
            preload_modules: [calibration]  # for the members that scenarios inherit
            separate_signature: true
            show_bases: false
            show_if_no_docstring: true
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
            signature_crossrefs: true

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/analyst.md
      - tutorials/strategist.md
      - tutorials/actuary.md
  - Questions:
      - policy.md
      - councils.md
      - market.md
      - portfolio.md
      - annuities.md
      - experience.md
      - optimise.md
      - drawdown.md
  - The model:
      - model.md
      - care.md
      - validation.md
  - Using it:
      - own-data.md
      - results.md
      - app.md
      - python.md
      - performance.md
  - Reference:
      - glossary.md
      - keys.md
      - columns.md
      - abm: reference/abm.md
      - abm.charts: reference/abm.charts.md
      - products: reference/products.md
      - calibration: reference/calibration.md
  - Changing it:
      - contributing.md
      - architecture.md
