site_name: quesat
site_dir: build/site
use_directory_urls: false
strict: true
theme: { name: readthedocs, highlightjs: false, navigation_depth: 2 }
extra_css: [site.css]
validation: { omitted_files: warn, unrecognized_links: warn, anchors: warn }
nav:
  - index.md
  - Tutorials: [tutorial-mission.md, tutorial-algorithm.md]
  - How to: [small-mission.md, weather.md, real-skies.md, studies.md, design.md, risk.md, why-zero.md, python.md]
  - The model: [model.md, joint.md, downlinks.md, trusted.md, physics.md, noise.md, memory.md, keys.md]
  - Its evidence: [validation.md, evaluation.md, findings.md, performance.md]
  - Reference:
      [commands.md, scenario.md, inputs.md, outputs.md, python-reference.md, limits.md, glossary.md, upgrading.md]
  - For developers: [contributing.md, architecture.md]
