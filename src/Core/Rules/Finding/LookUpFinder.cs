namespace MLNet.TreeFlow;

/// <summary>Finds the columns that fix others. Only rows whose key has occurred before say anything.</summary>
internal static class LookUpFinder
{
    /// <summary>By chance this many of those rows would have to disagree with their key, and this many times as many as do.</summary>
    private const int LeastChanceRows = 25;
    private const int LeastChanceFactor = 20;

    /// <summary>A second value of a key is real, and no slip, in this many rows and this share of the key's.</summary>
    private const int FewestRowsOfSecond = 4;
    private const double LeastShareOfSecond = 0.15;

    /// <summary>At most this share of the keys may have a second value, or of the rows disagree with their key's commonest.</summary>
    private const double MostAmbiguousShare = 0.05;

    /// <summary>So many rows with the same second value are no slip, however common the key.</summary>
    private const int SureRowsOfSecond = 10;

    public static LookUpRule[] Find(RuleTable table, CodedColumn[] columns, TrainingContext context)
    {
        // A date is no key, since every new row has a new one. Nor is an amount, unless it has few values.
        const int MostAmountsAsKey = 64;
        bool IsKey(CodedColumn key) => table.Columns[key.Column] is { IsDate: false } own
            && (own.Description.Kind != ColumnKind.Continuous || key.Values.Length <= MostAmountsAsKey);
        LookUpRule[] RulesOf(CodedColumn key) =>
            [.. columns.Where(other => other != key && MayFix(key, other)).Select(other => Confirm(table, key, other)).OfType<LookUpRule>()];
        LookUpRule[] rules = [.. context.Map(columns.Length, i => IsKey(columns[i]) ? RulesOf(columns[i]) : []).SelectMany(found => found)];

        // Of two columns that fix each other, a category is the more natural key.
        (bool, string) Rank(int column) => (!table.Columns[column].IsCategory, table.Columns[column].Name);
        bool IsMirrored(LookUpRule rule) => rules.Any(other => other.Key == rule.Fixed && other.Fixed == rule.Key && IsBefore(Rank(other.Key), Rank(rule.Key)));
        return [.. rules.Where(rule => !IsMirrored(rule))];
    }

    private static bool IsBefore((bool IsNumber, string Name) a, (bool IsNumber, string Name) b) =>
        a.IsNumber != b.IsNumber ? b.IsNumber : string.CompareOrdinal(a.Name, b.Name) < 0;

    /// <summary>A quick test by Boyer and Moore's majority vote within each key. Each wrong row is outvoted at most twice.</summary>
    private static bool MayFix(CodedColumn key, CodedColumn other)
    {
        int allowed = 2 * (RuleTable.MostWrongRows(key.Codes.Length) + (int)(MostAmbiguousShare * key.Codes.Length));
        var leaders = new int[key.Values.Length];
        var leads = new int[key.Values.Length];
        for (int row = 0; row < key.Codes.Length && allowed >= 0; row++)
        {
            int code = key.Codes[row];
            if (code < 0 || other.Codes[row] < 0)
                continue;
            if (leads[code] == 0)
                leaders[code] = other.Codes[row];
            bool agrees = leaders[code] == other.Codes[row];
            leads[code] += agrees ? 1 : -1;
            allowed -= agrees ? 0 : 2;
        }

        return allowed >= 0;
    }

    private static LookUpRule? Confirm(RuleTable table, CodedColumn key, CodedColumn other)
    {
        var byKey = key.Codes.Zip(other.Codes).Where(row => row.First >= 0 && row.Second >= 0).CountBy(row => row)
            .GroupBy(pair => pair.Key.First, pair => (Code: pair.Key.Second, Rows: pair.Value)).OrderBy(group => key.Values[group.Key]);
        List<(double Key, double Result)> pairs = [];
        int keys = 0;
        int rows = 0;
        int wrong = 0;
        int disagreeing = 0;
        var totals = new double[other.Values.Length];
        foreach (var group in byKey)
        {
            var ranked = group.OrderByDescending(value => value.Rows).ThenBy(value => value.Code).ToArray();
            int total = ranked.Sum(value => value.Rows);
            double leastRows = Math.Clamp(LeastShareOfSecond * total, FewestRowsOfSecond, SureRowsOfSecond);
            var real = ranked.TakeWhile((value, rank) => rank == 0 || value.Rows >= leastRows).ToArray();
            pairs.AddRange(real.Select(value => other.Values[value.Code]).Order().Select(result => (key.Values[group.Key], result)));
            Array.ForEach(ranked, value => totals[value.Code] += value.Rows);
            keys++;
            rows += total;
            wrong += total - real.Sum(value => value.Rows);
            disagreeing += total - ranked[0].Rows;
        }

        int repeats = rows - keys;
        double byChance = repeats * (1 - (totals.Max() / rows));
        bool keysRecur = 2 * repeats >= rows;
        bool holds = wrong <= RuleTable.MostWrongRows(repeats) && pairs.Count - keys <= MostAmbiguousShare * keys;
        bool isBeyondChance = byChance >= Math.Max(LeastChanceRows, LeastChanceFactor * disagreeing);
        if (!(keysRecur && holds && isBeyondChance))
            return null;
        var rule = new LookUpRule(table.Columns, key.Column, other.Column, [.. pairs.Select(pair => pair.Key)], [.. pairs.Select(pair => pair.Result)]);
        rule.Count(table);
        return rule;
    }
}
