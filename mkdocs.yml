site_name: abstractgrammar
theme: readthedocs

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [griffe_public_redundant_aliases]
            show_root_heading: true
            show_source: false
            merge_init_into_class: true
            show_signature_annotations: true

markdown_extensions:
  - pymdownx.highlight:
      auto_title: false
  - pymdownx.superfences

validation:
  omitted_files: warn
  anchors: warn

nav:
  - index.md
  - Tutorials:
      - tutorials/plug-in-a-formalism.md
      - tutorials/compare-grammars.md
      - tutorials/teach-parsing.md
  - How to:
      - Parse:
          - how-to/command-line.md
          - how-to/forests.md
          - how-to/inputs.md
          - how-to/scores.md
          - how-to/drawing.md
          - how-to/ecosystem.md
      - Write a grammar:
          - how-to/grammars/regular-rules.md
          - how-to/grammars/published-grammars.md
          - how-to/grammars/definite-clause-grammars.md
          - how-to/grammars/feature-grammars.md
          - how-to/grammars/hpsg.md
          - how-to/grammars/minimalist-grammars.md
          - how-to/grammars/tag.md
          - how-to/grammars/ccg.md
          - how-to/grammars/dependency.md
          - how-to/grammars/meanings.md
          - how-to/grammars/ellipsis.md
          - how-to/grammars/abstract-grammars.md
          - how-to/grammars/beyond-strings.md
          - how-to/grammars/two-level-grammars.md
      - Study a grammar:
          - how-to/rejections.md
          - how-to/checking.md
          - how-to/lookahead.md
          - how-to/ambiguity.md
          - how-to/testing.md
          - how-to/generating.md
          - how-to/comparing.md
          - how-to/converting.md
          - how-to/write-a-semiring.md
      - Watch a parser:
          - how-to/playground.md
          - how-to/exercises.md
          - how-to/tracing.md
          - how-to/deduction-systems.md
      - Learn weights:
          - how-to/training.md
          - how-to/treebanks.md
          - how-to/evaluating.md
          - how-to/dense-grammars.md
          - how-to/pytorch.md
      - Model reading:
          - how-to/surprisal.md
          - how-to/top-down.md
  - Reference:
      - reference/glossary.md
      - reference/commands.md
      - reference/api.md
      - reference/protocol.md
      - reference/notations.md
      - reference/system-notation.md
      - reference/exercise-files.md
      - reference/files.md
      - reference/limits.md
      - reference/performance.md
      - reference/compatibility.md
  - Design:
      - design/a-whole-parser.md
      - design/architecture.md
      - design/best-first-search.md
      - design/semiring-cycles.md
      - design/comparing-languages.md
      - design/contributing.md
