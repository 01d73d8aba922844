# Every sheet whose part A was registered in the last seven days
# For: emsctl emsr sheets

# part-a also finds the sheets that no 112 alert is linked to; call does not.
by: part-a
# 2026-03-01, 01/03/2026, yesterday or -7d. A date alone at the end includes that day.
startDate: -7d
endDate: now
# teamIdentification: TESTAM101

# One page. --all asks for the following ones too.
offset: 0
maxElements: 100
