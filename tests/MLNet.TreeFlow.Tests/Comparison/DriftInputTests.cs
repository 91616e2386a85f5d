using MLNet.TreeFlow.Tests.Behaviour;
using static MLNet.TreeFlow.Tests.Behaviour.Laws;

namespace MLNet.TreeFlow.Tests.Comparison;

public class DriftInputTests
{
    private static readonly double[] Tenths = Draw(200, r => r.Next(10) / 10.0);
    private readonly MLContext _ml = new(1);

    [Fact]
    public void OneSidedColumnsAndChangedTypesAreReported()
    {
        DriftReport report = _ml.Data.CompareDistributions(
            new Frame().With("Gone", Tenths).With("Narrowed", Tenths).With("Text", Tenths),
            new Frame().With("Narrowed", Array.ConvertAll(Tenths, x => (float)x)).With("Text", Draw(200, _ => "a")).With("Added", Tenths));
        Assert.Equal(
            ["Gone: only in the reference.", "Narrowed: was Double, and is now Single.", "Text: was Double, and is now String.", "Added: only in the current data."],
            report.SchemaChanges.Select(note => note.ToString()));
        Assert.Equal("Text", report.NotCompared.Single().Name);
        Assert.Equal(0, report.Columns.Single().EffectSize, 9);
    }

    [Fact]
    public void IdentifiersFreeTextAndUnreadableColumnsAreNotCompared()
    {
        IDataView Sample(int first, int rows) => _ml.Transforms.Text.TokenizeIntoWords("Words", "Note").Fit(Frame.Of("a").With("Note", ["a"])).Transform(
            Frame.Of(Draw(rows, r => r.Gaussian(), first)).With("Id", [.. Enumerable.Range(first, rows)]).With("Note", [.. Enumerable.Range(first, rows).Select(i => $"note {i}")]));
        DriftReport report = _ml.Data.CompareDistributions(Sample(0, 110_000), Sample(200_000, 8));
        Assert.Equal(["Id", "Note", "Words"], report.NotCompared.Select(note => note.Name).Order());
        Assert.False(report.Columns.Single().Drifted);
        Assert.True(_ml.Data.CompareDistributions(Sample(0, 100), Sample(100, 100), ["Id"]).HasDrift);
        Assert.Contains("'Words'", Assert.Throws<ArgumentException>(() => _ml.Data.CompareDistributions(Sample(0, 9), Sample(0, 9), ["Words"])).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void SamplesWithNoColumnInCommonSaySo()
    {
        DriftReport report = _ml.Data.CompareDistributions(Frame.Of(Tenths), new Frame().With("Y", Tenths));
        Assert.Equal(2, report.SchemaChanges.Count);
        Assert.StartsWith("No column could be compared", report.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void SlotsAreMatchedByName()
    {
        DriftReport report = _ml.Data.CompareDistributions(
            new Frame().WithVector("V", Array.ConvertAll(Tenths, x => new[] { x, 5 * x, 0 }), slotNames: ["a", "b", "c"]),
            new Frame().WithVector("V", Array.ConvertAll(Tenths, x => new[] { 1, 5 * x, x + 1 }), sparse: true, slotNames: ["d", "b", "a"]));
        Assert.Equal([("a", true), ("b", false)], report.Columns.Select(column => (column.Name, column.Drifted)));
        Assert.Equal(["c", "d"], report.SchemaChanges.Select(note => note.Name));
    }

    [Fact]
    public void BadArgumentsAreNamed()
    {
        Frame data = Frame.Of(Tenths);
        Assert.Contains("'Y'", Assert.Throws<ArgumentException>(() => _ml.Data.CompareDistributions(data, data, ["Y"])).Message, StringComparison.Ordinal);
        Assert.Throws<ArgumentException>("current", () => _ml.Data.CompareDistributions(data, Frame.Of<double>()));
        Assert.Throws<ArgumentOutOfRangeException>("FalseAlarmRate", () => _ml.Data.CompareDistributions(data, data, options: new() { FalseAlarmRate = 5 }));
        Assert.Throws<ArgumentOutOfRangeException>("MinimumEffectSize", () => _ml.Data.CompareDistributions(data, data, options: new() { MinimumEffectSize = double.NaN }));
    }

    [Fact]
    public void EachViewIsReadOnceWithProgressAndCanBeCancelled()
    {
        int read = 0;
        IDataView Counted() => _ml.Data.LoadFromEnumerable(Tenths.Select(x => new Row { X = x + (0 * read++) }));
        var steps = new List<TrainingProgress>();
        _ml.Data.CompareDistributions(Counted(), Counted(), options: new() { Progress = new Listener(steps.Add) });
        Assert.Equal(2 * Tenths.Length, read);
        Assert.Equal(4, steps.Count(step => step.Completed == step.Total));

        using var source = new CancellationTokenSource();
        var options = new DriftOptions { CancellationToken = source.Token, Progress = new Listener(_ => source.Cancel()) };
        Assert.Throws<OperationCanceledException>(() => _ml.Data.CompareDistributions(Counted(), Counted(), options: options));
        Assert.Equal((2 * Tenths.Length) + 1, read);
    }

    [Fact]
    public void TheMemoryBudgetThinsOnlyTheLargeSample()
    {
        DriftReport report = _ml.Data.CompareDistributions(Frame.Of(Draw(5000, r => r.Gaussian())), Frame.Of(Draw(8, _ => 9.0)), options: new() { MemoryBudgetInBytes = 20_000 });
        Assert.InRange(report.ReferenceRowCount, 300, 500);
        Assert.Equal(8, report.CurrentRowCount);
        Assert.True(report.HasDrift);
    }

    private sealed class Row
    {
        public double X { get; set; }
    }

    private sealed class Listener(Action<TrainingProgress> hear) : IProgress<TrainingProgress>
    {
        public void Report(TrainingProgress value) => hear(value);
    }
}
