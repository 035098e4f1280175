# The Makefile stages book/ and the executed notebooks in one folder, and builds that with these settings.
title: crowdlib
author: The crowdlib developers
copyright: "2026"

execute:
  execute_notebooks: "off"  # papermill has run them

parse:
  myst_enable_extensions: [amsmath, attrs_block, colon_fence, deflist, dollarmath]

bibtex_bibfiles: [references.bib]

sphinx:
  recursive_update: true
  extra_extensions:
    - book.builder.pages
    - sphinx-mathjax-offline
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
  config:
    autodoc_member_order: bysource
    autodoc_typehints: none  # NumPy's ArrayLike alone would fill three lines; the descriptions say what fits
    bibtex_cite_id: "{key}"  # the anchor that a notebook's citation links to
    bibtex_reference_style: author_year
    default_role: py:obj  # a `name` in a docstring is set as code, and linked if it is on the page
    html_context:
      default_mode: auto  # left empty, the theme logs an error on a first visit
    html_theme_options:
      navbar_persistent: []  # a second search bar
    myst_heading_anchors: 3
    napoleon_attr_annotations: false  # as for parameters
    napoleon_use_ivar: true  # a dataclass's fields would otherwise be described twice
    nb_render_markdown_format: myst
    python_use_unqualified_type_names: true
