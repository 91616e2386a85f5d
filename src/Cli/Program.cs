return await new System.CommandLine.RootCommand("Anomalies, screening, drift, prediction intervals and synthetic rows from a table.").Parse(args).InvokeAsync();
