using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// Finds the cells that make a row odd. A wrong cell upsets the checks of the cells that it predicts, so the most suspect are each
/// put right in turn: the one to blame is the one whose repair calms the whole row.
/// </summary>
internal readonly struct BlamedRow : IDisposable
{
    /// <summary>Each repair costs less than one score.</summary>
    private const int MostRepairs = 4;

    /// <summary>A check's surprise counts only above this, which one in three ordinary cells reaches.</summary>
    private const double UsualSurprise = 1;

    /// <summary>What a broken rule adds to each of its columns: the surprise of about one row in 20,000.</summary>
    private const double RuleBlame = 10;

    /// <summary>Where nothing else tells a rule's columns, or a gap's two times, apart, the one that follows from the other is named first.</summary>
    private const double PartnerShare = 0.95;

    private readonly Detector _detector;
    private readonly Scratch<double> _ruleValues;
    private readonly Scratch<double> _blames;
    private readonly Scratch<double> _contributions;

    public BlamedRow(Detector detector, ReadOnlySpan<double> row)
    {
        _detector = detector;
        _ruleValues = new(detector.Columns.Count);
        _contributions = new(detector.Columns.Count);
        _blames = new(detector.Sources.Length);
        Cells = new(detector.Checks.Columns);

        using var values = new Scratch<double>(detector.Sources.Length);
        detector.ReadValues(row, values.Span);
        detector.ReadRuleValues(row, _ruleValues.Span);
        Judges = detector.Checks.Prepare(values.Span, Cells);

        BlameRules();
        BlameCells();
        AddCellsToColumns();
    }

    public CellRow Cells { get; }

    public Halves Judges { get; }

    /// <summary>The user's columns as rules see them.</summary>
    public Span<double> RuleValues => _ruleValues.Span;

    /// <summary>The blame of each column of the steady view, apart from rules.</summary>
    public Span<double> Blames => _blames.Span;

    /// <summary>The blame of each of the user's columns: that of its oddest part, and of the rules that it breaks.</summary>
    public Span<double> Contributions => _contributions.Span;

    public void Dispose()
    {
        _ruleValues.Dispose();
        _blames.Dispose();
        _contributions.Dispose();
        Cells.Dispose();
    }

    private void BlameRules()
    {
        Contributions.Clear();
        foreach (TableRule rule in _detector.RuleModel.Rules.Rules)
        {
            if (rule.IsKeptBy(RuleValues) != false)
                continue;

            int follower = rule is LookUpRule lookUp ? lookUp.Fixed : rule.Indices[0];
            foreach (int column in rule.Indices)
                Contributions[column] += column == follower ? RuleBlame : PartnerShare * RuleBlame;
        }
    }

    /// <summary>A cell's blame is the mean of its own surprise and of how far the checks' surprises fall when it is put right.</summary>
    private void BlameCells()
    {
        RowChecks checks = _detector.Checks;
        for (int column = 0; column < Blames.Length; column++)
            Blames[column] = checks.OwnSurprise(Cells, column);
        if (checks.Cells.Length == 0)
            return;

        using var falls = new Scratch<double>(Blames.Length);
        FindFalls(falls.Span);
        for (int column = 0; column < Blames.Length; column++)
            Blames[column] = (Blames[column] + falls.Span[column]) / 2;
    }

    private void FindFalls(Span<double> falls)
    {
        using var suspicions = new Scratch<double>(falls.Length);
        using var after = new Scratch<double>(falls.Length);
        Span<int> repaired = stackalloc int[Math.Min(MostRepairs, falls.Length)];
        Span<double> gains = stackalloc double[repaired.Length];
        double before = Surprises(falls);
        for (int column = 0; column < falls.Length; column++)
            suspicions.Span[column] = falls[column] + Blames[column] + Contributions[_detector.Sources[column]];

        double best = 0;
        for (int i = 0; i < repaired.Length; i++)
        {
            repaired[i] = TensorPrimitives.IndexOfMax<double>(suspicions.Span);
            suspicions.Span[repaired[i]] = -1;
            gains[i] = Math.Max(0, before - SurprisesWithout(repaired[i], after.Span));
            if (gains[i] <= best)
                continue;

            // A cell that is not tried keeps only the surprise that the best repair leaves it.
            best = gains[i];
            TensorPrimitives.Min(falls, after.Span, falls);
        }

        for (int i = 0; i < repaired.Length; i++)
            falls[repaired[i]] = gains[i];
    }

    private double SurprisesWithout(int column, Span<double> surprises)
    {
        double value = Cells.Values[column];
        double rarity = Cells.Rarities[column];
        Cells.Set(column, _detector.Checks.Cells[column].Likeliest(Cells, Judges.First), rarity: 0);
        double total = Surprises(surprises);
        Cells.Set(column, value, rarity);
        return total;
    }

    /// <summary>Sets each check's surprise beyond the usual, and gives their sum.</summary>
    private double Surprises(Span<double> surprises)
    {
        Span<float> measures = stackalloc float[CellCheck.MeasureCount];
        double total = 0;
        foreach (CellCheck check in _detector.Checks.Cells)
        {
            check.Measure(Cells, Judges, measures);
            surprises[check.Index] = Math.Max(0, _detector.Verdict.CellTails[check.Index].Surprise(measures) - UsualSurprise);
            total += surprises[check.Index];
        }

        return total;
    }

    private void AddCellsToColumns()
    {
        using var scratch = new Scratch<double>(Contributions.Length);
        Span<double> largest = scratch.Span;
        largest.Clear();
        for (int column = 0; column < Blames.Length; column++)
        {
            int source = _detector.Sources[column];
            int other = _detector.OtherSourceOf(column);
            largest[source] = Math.Max(largest[source], Blames[column]);
            largest[other] = Math.Max(largest[other], PartnerShare * Blames[column]);
        }

        TensorPrimitives.Add(Contributions, largest, Contributions);
    }
}
