"""The report: one page of HTML that holds a model, its results and all that was assumed."""
