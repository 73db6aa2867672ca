"""The pages of those who certify and ship: families, certificates, plates and the history."""
