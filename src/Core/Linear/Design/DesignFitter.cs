using System.Numerics.Tensors;
using static System.FormattableString;

namespace MLNet.TreeFlow;

/// <summary>A design, with the names of its terms and its columns in the training rows.</summary>
internal sealed record FittedDesign(LinearDesign Design, NamedTerm[] Terms, DesignMatrix Matrix);

/// <summary>Chooses the terms of a linear model, leaving out those whose effect the rows cannot show.</summary>
internal static class DesignFitter
{
    /// <summary>A term is a sum of others if they leave less than this share of its variance, which is what rounding to Single leaves.</summary>
    private const double LeastOwnShare = 1e-10;

    /// <summary>So many rows more than coefficients are needed to see the errors at all.</summary>
    private const int SpareRows = 3;

    /// <summary>A message names so many features, and counts the rest.</summary>
    private const int MostNamed = 5;

    public static FittedDesign Fit(Table table, TrainingContext context)
    {
        List<NamedTerm> terms = [];
        List<string> constant = [];
        Dictionary<int, double[]> knownCodes = [];
        Dictionary<int, int> blocks = table.OneHotBlocks
            .Where(block => block.Count > 1 && ColumnSource.ReadBlock(table, block.First, block.Count) is not null)
            .ToDictionary();
        for (int slot = 0; slot < table.Slots.Length; slot += blocks.GetValueOrDefault(slot, 1))
        {
            bool isCategory = table.Slots[slot].Type == SlotType.Category;
            NamedTerm[] own = [.. blocks.TryGetValue(slot, out int count) ? NamedTerms.OfBlock(table, slot, count)
                : isCategory ? NamedTerms.OfCategories(table, slot)
                : table.Values[slot].NonZeroCount == 0 ? [] : NamedTerms.OfNumber(table, slot)];
            if (isCategory)
                knownCodes[slot] = [.. table.Read(slot).Distinct().Order()];
            if (own.Length == 0)
                constant.Add(table.Slots[slot].Name);
            terms.AddRange(own);
            if (terms.Count > LinearDesign.MostTerms)
                throw TooMany(table, terms, Invariant($"a model that is meant to be read takes {LinearDesign.MostTerms}"));
        }

        if (terms.Count + 1 + SpareRows > table.RowCount)
            throw TooMany(table, terms, Invariant($"{table.RowCount:N0} rows can show at most {Math.Max(0, table.RowCount - 1 - SpareRows):N0}"));
        if (constant.Count > 0)
        {
            context.Warn($"No effect is estimated for {List(constant)}, which {(constant.Count == 1 ? "is" : "are")} the same in every row. "
                + "Leave such features out, or add rows where they differ.");
        }

        NamedTerm[] kept = Independent(terms, DesignMatrix.Of(table, [.. terms.Select(term => term.Term)]), context);
        DesignTerm[] plain = [.. kept.Select(term => term.Term)];
        return new(new(table.Slots.Length, plain, knownCodes), kept, DesignMatrix.Of(table, plain));
    }

    /// <summary>Keeps each term that those before it do not add up to, by sweeping it out of the sums of products.</summary>
    private static NamedTerm[] Independent(List<NamedTerm> terms, DesignMatrix matrix, TrainingContext context)
    {
        double[][] products = matrix.Products(_ => 1);
        double[] totals = [.. products.Select((row, j) => row[j])];
        List<NamedTerm> kept = [];
        for (int j = 1; j < products.Length; j++)
        {
            if (products[j][j] <= LeastOwnShare * totals[j])
            {
                IEnumerable<string> sources = Enumerable.Range(1, j - 1)
                    .Where(other => Share(other, j) > Math.Sqrt(LeastOwnShare))
                    .Select(other => terms[other - 1].Name);
                context.Warn($"'{terms[j - 1].Name}' follows exactly from {List([.. sources])}, so their effects cannot be told apart. "
                    + "It is left out, and their coefficients include its effect. Remove one of these features.");
                Array.Clear(products[j]);
                continue;
            }

            kept.Add(terms[j - 1]);
            TensorPrimitives.Divide(products[j], products[j][j], products[j]);
            foreach (double[] other in products.Skip(1).Where(other => other != products[j]))
                TensorPrimitives.MultiplyAdd(products[j], -other[j], other, other);
        }

        return [.. kept];

        // The rows that were swept hold each later term's regression on theirs.
        double Share(int source, int term) => Math.Abs(products[source][term]) * Math.Sqrt(totals[source] / totals[term]);
    }

    private static ArgumentException TooMany(Table table, List<NamedTerm> terms, string limit)
    {
        var (column, count) = terms.CountBy(term => table.Slots[term.Term.Slot].Source).MaxBy(each => each.Value);
        return new(Invariant($"The features need {terms.Count:N0} or more coefficients, {count:N0} of them for '{column}', but {limit}. ")
            + "Use fewer features or categories, name a column of many categories as the group, or use a tree flow, which has no such limit.");
    }

    public static string List(List<string> names)
    {
        string named = string.Join(", ", names.Take(MostNamed).Select(name => $"'{name}'"));
        return names.Count > MostNamed ? Invariant($"{named} and {names.Count - MostNamed:N0} more") : named;
    }
}
