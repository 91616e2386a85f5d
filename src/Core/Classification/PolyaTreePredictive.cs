namespace MLNet.TreeFlow;

/// <summary>
/// Each class's predictive probability of each cell (Yu, Azizi and Ormerod 2020, equation 9), as a ratio to the pooled
/// probability. The trees are centred on the pooled values and not on a normal law, so scale, outliers and ties do no harm.
/// </summary>
internal static class PolyaTreePredictive
{
    // The share of the weight that lies left of each tree's first cut. A mixture of trees leaves no single cut to decide.
    private static readonly double[] FirstCuts = [0.2, 0.35, 0.5, 0.65, 0.8];

    /// <summary>For each cell in turn, each class's ratio under the mixture of trees.</summary>
    public static double[] OfNumbers(ClassCells cells, double c)
    {
        int depth = (int)Math.Log2(Math.Max(cells.Present.Sum(), 1)) + 1;
        var ratios = new double[cells.Weights.Length];
        foreach (double firstCut in FirstCuts)
            AddTree(cells.Totals, cells.Weights, c, depth, firstCut, 1.0 / FirstCuts.Length, ratios);
        return ratios;
    }

    /// <summary>The same for cells with no order: a Dirichlet prior about the pooled shares, worth c rows for each category.</summary>
    public static double[] OfCategories(ClassCells cells, double c)
    {
        double total = cells.Totals.Sum();
        double strength = c * cells.Totals.Length;
        int classes = cells.ClassCount;
        return [.. cells.Weights.Select((weight, at) => ((weight * total / cells.Totals[at / classes]) + strength) / (cells.Present[at % classes] + strength))];
    }

    /// <summary>Adds one tree's ratios, times its share of the mixture.</summary>
    /// <param name="masses">Each cell's weight under the centring law.</param>
    /// <param name="weights">For each cell in turn, each class's weight.</param>
    /// <param name="c">The prior's strength: a node at depth l from 1 has a = c·l², and the root has a = 1.</param>
    /// <param name="depth">The most levels of cuts.</param>
    /// <param name="firstCut">The share of the mass left of the root's cut. The other cuts halve their nodes.</param>
    /// <param name="share">The tree's share of the mixture.</param>
    /// <param name="ratios">Laid out like the weights.</param>
    public static void AddTree(double[] masses, double[] weights, double c, int depth, double firstCut, double share, double[] ratios)
    {
        int classes = weights.Length / masses.Length;
        var path = new double[weights.Length];
        Array.Fill(path, share);
        Split(0, masses.Length, 0);
        for (int at = 0; at < path.Length; at++)
            ratios[at] += path[at];

        void Split(int first, int end, int level)
        {
            if (end - first < 2 || level == depth)
                return;
            var (count, leftMass) = Arrays.CutNear(masses.AsSpan(first..end), Sum(masses, first, end, 1) * (level == 0 ? firstCut : 0.5));
            int cut = first + count;

            double rightMass = Sum(masses, cut, end, 1);
            double a = level == 0 ? 1 : c * level * level;
            for (int group = 0; group < classes; group++)
            {
                int low = (first * classes) + group;
                int middle = (cut * classes) + group;
                int high = end * classes;
                var (left, right) = Node(Sum(weights, low, cut * classes, classes), Sum(weights, middle, high, classes), leftMass, rightMass, a);
                for (int at = low; at < high; at += classes)
                    path[at] *= at < middle ? left : right;
            }

            Split(first, cut, level + 1);
            Split(cut, end, level + 1);
        }
    }

    /// <summary>
    /// A class's probability of each side of a cut, over the centring law's. An even cut has the prior Beta(a, a). An uneven one
    /// keeps about a/2 on its light side, so that a rare value which a class happens to lack does not rule the class out.
    /// </summary>
    public static (double Left, double Right) Node(double left, double right, double leftMass, double rightMass, double a)
    {
        double leftShare = leftMass / (leftMass + rightMass);
        double rightShare = rightMass / (leftMass + rightMass);
        double strength = a / (2 * leftShare * rightShare);
        double total = strength + left + right;
        return ((strength + (left / leftShare)) / total, (strength + (right / rightShare)) / total);
    }

    private static double Sum(double[] values, int first, int end, int stride)
    {
        double sum = 0;
        for (int at = first; at < end; at += stride)
            sum += values[at];
        return sum;
    }
}
