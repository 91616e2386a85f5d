using System.Globalization;
using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>Finds sums and products: a search from each column proposes them, and the rows themselves confirm them.</summary>
internal static class EquationFinder
{
    /// <summary>A first search sees few rows. Where that leaves a tight remainder, a second sees enough for a term that is nearly always 0.</summary>
    private const int FirstRows = 768;
    private const int SecondRows = 8192;

    /// <summary>A remainder is tight if it is under this share of its column.</summary>
    private const double TightShare = 0.25;

    /// <summary>
    /// A column that merely resembles the target, as a total does its largest part, leads a search astray. So while what is left is
    /// under this share, the search starts again without the column that it took first, up to so many times.
    /// </summary>
    private const double LooseShare = 0.8;
    private const int MostSearches = 4;

    public static EquationRule[] Find(RuleTable table, int[] numbers, TrainingContext context)
    {
        int[] plain = [.. numbers.Where(column => !table.Columns[column].IsDate)];
        EquationRule[] sums = Independent(Search(table, numbers, isProduct: false, context), table.Columns.Length);
        EquationRule[] products = Independent(Search(table, plain, isProduct: true, context), table.Columns.Length);
        // Two equal columns are both a sum and a product.
        return [.. sums, .. products.Where(product => !sums.Any(sum => sum.Indices.Order().SequenceEqual(product.Indices.Order())))];
    }

    private static IEnumerable<EquationRule> Search(RuleTable table, int[] columns, bool isProduct, TrainingContext context)
    {
        var first = new TermSearch(table, columns, isProduct, FirstRows);
        var second = new Lazy<TermSearch>(() => new(table, columns, isProduct, SecondRows));
        IEnumerable<Term[]> Propose(int target)
        {
            Term[] Relation(Term[] terms) => Arrange(table, [new(target, -1), .. terms], isProduct);
            List<int> barred = [];
            while (barred.Count < MostSearches && first.Find(target, [], barred) is { First: >= 0 } found && found.Share < LooseShare)
            {
                if (found.Share < TightShare && EquationCheck.IsPlausible(table, Relation(found.Terms), isProduct))
                    yield return Relation(second.Value.Find(target, found.Terms, barred).Terms);
                barred.Add(found.First);
            }
        }

        Term[][][] relations = context.Map(columns.Length, i => Propose(columns[i]).ToArray());
        IEnumerable<Term[]> proposed = relations.SelectMany(found => found).Where(relation => relation.Length > 1);
        Term[][] different = [.. proposed.DistinctBy(relation => string.Join(' ', relation))];

        // A rate may be plain in only one direction, as 1.2 is and 0.8333 is not.
        bool IsRate(Term[] relation) => isProduct && relation is [_, { Weight: 1 }];
        static Term[] Reversed(Term[] rate) => [new(rate[1].Column, -1), new(rate[0].Column, 1)];
        different = [.. different, .. different.Where(IsRate).Select(Reversed)];
        return context.Map(different.Length, i => EquationCheck.Confirm(table, different[i], isProduct)).OfType<EquationRule>();
    }

    /// <summary>
    /// Puts terms that sum to a constant in the form that a person would write, whichever column the search began from. The column
    /// that stands alone on its side comes first, with weight −1.
    /// </summary>
    private static Term[] Arrange(RuleTable table, Term[] terms, bool isProduct)
    {
        const int SampledRows = 1024;
        double Size(Term term) => table[term.Column].Take(SampledRows).Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Average();
        bool StandsAlone(Term term) => terms.Count(other => Math.Sign(other.Weight) == Math.Sign(term.Weight)) == 1;

        // Of two columns that are multiples of each other, the smaller is usually a rate of the larger, rounded.
        int direction = isProduct && terms.Length == 2 ? -1 : 1;
        Term target = terms.Where(term => Math.Abs(term.Weight) == 1)
            .OrderByDescending(term => table.Columns[term.Column].IsDate).ThenByDescending(StandsAlone).ThenByDescending(term => direction * Size(term))
            .ThenByDescending(term => table.Columns[term.Column].Name, StringComparer.Ordinal).First();
        IEnumerable<Term> others = terms.Where(term => term != target).Select(term => term with { Weight = -term.Weight / target.Weight })
            .OrderByDescending(term => term.Weight > 0).ThenByDescending(Size).ThenBy(term => table.Columns[term.Column].Name, StringComparer.Ordinal);
        return [target with { Weight = -1 }, .. others];
    }

    /// <summary>Few digits come first, and then a rate below 1, since the smaller column is the one that was rounded.</summary>
    private static (int Digits, bool IsAboveOne) Plainness(EquationRule rule)
    {
        double size = Math.Abs(rule.Formula.Constant);
        string scientific = size.ToString("0.###########E0", CultureInfo.InvariantCulture);
        return (scientific.TakeWhile(letter => letter != 'E').Count(), size > 1);
    }

    /// <summary>The shortest rules from which all the others follow, by Gaussian elimination.</summary>
    private static EquationRule[] Independent(IEnumerable<EquationRule> rules, int columnCount)
    {
        const double Negligible = 1e-9;
        List<(double[] Weights, int Pivot)> basis = [];
        List<EquationRule> kept = [];
        IEnumerable<EquationRule> simplestFirst = rules
            .OrderBy(rule => rule.HasExtras)
            .ThenBy(rule => rule.Indices.Length)
            .ThenBy(Plainness)
            .ThenBy(rule => rule.Name, StringComparer.Ordinal);
        foreach (EquationRule rule in simplestFirst)
        {
            var weights = new double[columnCount];
            weights[rule.Target] = -1;
            foreach (var (column, weight) in rule.Formula.Terms)
                weights[column] = weight;
            foreach (var (earlier, pivot) in basis)
                TensorPrimitives.MultiplyAdd(earlier, -weights[pivot] / earlier[pivot], weights, weights);
            int largest = TensorPrimitives.IndexOfMaxMagnitude<double>(weights);
            if (Math.Abs(weights[largest]) < Negligible)
                continue;
            basis.Add((weights, largest));
            kept.Add(rule);
        }

        return [.. kept];
    }
}
