"""Step 3: plan the forms and the spacing that repair the faults. Nothing is edited here."""
