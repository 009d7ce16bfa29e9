"""What goes to the system operator: PDF, Excel, CSV and the signed extract."""
