# A connection test: free content, which needs no schema pack
# For: emsctl hub send
customContent:
  ping: 'emsctl connection test'
  sentAt: '{{now}}'
