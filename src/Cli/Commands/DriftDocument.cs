namespace MLNet.TreeFlow.Cli;

/// <summary>A comparison as JSON.</summary>
internal static class DriftDocument
{
    public static object Of(DriftReport report, ClusterComparison? segments)
    {
        static IEnumerable<object> Regions(IEnumerable<DriftRegion> regions) => regions.Select(region => new
        {
            Text = region.ToString(),
            region.ReferenceShare,
            region.CurrentShare,
            region.Probability,
            Conditions = region.Conditions.Select(condition => new
            {
                condition.Name,
                condition.Column,
                Lower = ResultWriter.ForJson(condition.Lower),
                Upper = ResultWriter.ForJson(condition.Upper),
                condition.Categories,
                condition.IsMissing,
                condition.OrMissing,
            }),
        });

        return new
        {
            report.HasDrift,
            report.HasAnyChange,
            report.ReferenceRowCount,
            report.CurrentRowCount,
            Columns = report.Columns.Select(column => new
            {
                column.Name,
                column.Drifted,
                column.Probability,
                column.EffectSize,
                Regions = Regions(column.Regions),
                column.NewCategories,
            }),
            Joint = new { report.Joint.Drifted, report.Joint.Probability, Regions = Regions(report.Joint.Regions) },
            BrokenRules = report.BrokenRules.Select(rule => new { Rule = rule.Rule.Name, rule.Drifted, rule.BrokenRowCount, rule.CurrentShare }),
            report.SmallChanges,
            report.SchemaChanges,
            report.LostColumns,
            report.IncomparableColumns,
            report.NotCompared,
            report.Notes,
            Segments = segments is null ? null : new
            {
                segments.Probability,
                segments.ColumnNames,
                Clusters = segments.Clusters.Select(cluster => new
                {
                    Text = cluster.ToString(),
                    cluster.ReferenceShare,
                    cluster.CurrentShare,
                    cluster.Center,
                    cluster.Shift,
                    cluster.HasResized,
                    cluster.HasMoved,
                }),
            },
        };
    }
}
