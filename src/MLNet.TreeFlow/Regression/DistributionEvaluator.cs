using Microsoft.ML;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>Feeds labelled rows to <see cref="DistributionMetrics"/>, in one pass and without rounding anything to Single.</summary>
internal static class DistributionEvaluator
{
    public static DistributionMetrics Evaluate(Host host, ITransformer model, IDataView data)
    {
        var (last, input) = LastStage.Of<IDistributionStage>(
            model, data, "which predicts no quantiles. Pass what Regression.Trainers.TreeFlow or PolyaTree fitted, or a chain that ends in it.");
        IRowDistributions distributions = last.Distributions;
        ScoringPlan plan = ((TreeFlowTransformer)last).Plan.WithLabelAsIn(input.Schema);
        string name = plan.Label.Columns[0].Name;
        var tally = new DistributionMetrics.Tally([.. last.Quantiles.Order()]);
        var state = new double[distributions.StateWidth];
        DistributionMetrics.Tally.QuantileFunction quantilesOf = (probabilities, destination) => distributions.QuantilesOf(state, probabilities, destination);
        long rowCount = 0;
        foreach (ScoringBlock block in ScoringBlock.EachLabelledRow(plan, input))
        {
            long row = rowCount;
            rowCount++;
            ReadOnlySpan<double> label = block.Labels(0, 1);
            if (double.IsNaN(label[0]))
                continue;
            if (double.IsInfinity(label[0]))
            {
                throw new ArgumentException(Invariant($"Label column '{name}' is {label[0]} in row {row}, counting from 0. ")
                    + "Use a finite label, or NaN to leave the row out.");
            }
            distributions.Prepare(block.Features(0, 1), state);
            tally.Add(label[0], distributions.LogDensityOf(state, label[0]), quantilesOf);
        }

        if (tally.RowCount == 0)
        {
            throw new ArgumentException(
                Invariant($"None of the data's {rowCount:N0} rows has a value in label column '{name}'. Evaluate on labelled rows."),
                nameof(data));
        }
        if (tally.RowCount < rowCount)
            host.Warn(TableReader.SkippedRowsWarning(rowCount - tally.RowCount, name));
        return tally.ToMetrics();
    }
}
