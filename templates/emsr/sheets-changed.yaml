# Sheets that were completed, corrected, anonymized or deleted since yesterday
# For: emsctl emsr sheets

# Only this search gives the anonymized and deleted times.
by: update
startDate: yesterday
endDate: now
