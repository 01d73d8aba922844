# Asks whether SMUREG is ready for interventions
# For: emsctl smureg alive

messageId: "{{digits 15 alive}}"
originator: CIC
site: OVL
service: primary
operator: system
cadVersion: 804DC2
cadServers: # in the order in which SMUREG would contact them
  - host: cad1.example
    port: 50001
  - host: cad2.example
    port: 50001
