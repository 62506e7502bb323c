format: jb-book
root: book/index
parts:
  - caption: The course
    numbered: 2
    chapters:
      - file: notebooks/primer
      - file: notebooks/stability
      - file: notebooks/cascade
      - file: notebooks/mitsuta
      - file: notebooks/naito
      - file: notebooks/maruyama
      - file: notebooks/ishizaki
      - file: notebooks/hibi
      - file: notebooks/loads
      - file: notebooks/lab
  - caption: In your browser
    chapters:
      - file: book/run
      - file: book/own
  - caption: For teachers
    chapters:
      - file: book/guide
      - file: book/assignments
      - file: book/scorecard
  - caption: "Appendix: the audits"
    chapters:
      - file: notebooks/audit/mitsuta
      - file: notebooks/audit/naito
      - file: notebooks/audit/maruyama
      - file: notebooks/audit/ishizaki
      - file: notebooks/audit/hibi
  - caption: Reference
    chapters:
      - file: book/notation
      - file: book/glossary
      - file: book/reading
      - file: book/analysis
      - file: book/api
      - file: book/speed
      - file: book/bibliography
