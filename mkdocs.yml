site_name: schoolsim
site_description: Fisheries data whose truth is known, for testing stock assessments
use_directory_urls: false
strict: true
theme:
  name: material
  font: false
  features: [navigation.sections, navigation.footer, content.code.copy]
markdown_extensions: [pymdownx.highlight, pymdownx.superfences, tables, toc]
validation: {omitted_files: warn, anchors: warn, unrecognized_links: warn}
nav:
  - index.md
  - Guides:
      - guides/assessment.md
      - guides/sampling.md
      - guides/management.md
      - guides/scenarios.md
      - guides/cluster.md
  - The models:
      - models/schools.md
      - models/observation.md
      - models/atlantic.md
  - Evidence:
      - evidence/validation.md
      - evidence/imitation.md
      - evidence/crosstest.md
      - evidence/integrated.md
      - evidence/causes.md
      - evidence/tags.md
      - evidence/programs.md
      - evidence/built-in-assessments.md
      - evidence/regions-and-climate.md
      - evidence/management.md
      - evidence/atlantic.md
      - evidence/performance.md
  - Reference:
      - reference/commands.md
      - reference/python.md
      - reference/settings.md
      - reference/other-settings.md
      - reference/inputs.md
      - reference/outputs.md
      - reference/programs.md
      - reference/assessments.md
      - reference/departures.md
  - glossary.md
  - changelog.md
  - contributing.md
