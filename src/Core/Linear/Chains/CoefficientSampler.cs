using System.Diagnostics.CodeAnalysis;
using System.Numerics.Tensors;

namespace MLNet.TreeFlow;

/// <summary>
/// Draws all coefficients together. Each group's effect gives way as far as its own rows hold it in place, since otherwise
/// a coefficient that the groups could stand in for, such as the intercept, would creep.
/// </summary>
internal sealed class CoefficientSampler
{
    private readonly LinearProblem _problem;
    private readonly ChainRows _rows;
    private readonly GroupSampler? _groups;
    private readonly HamiltonianStep _step = new();

    // How far each group's effect falls for a unit rise of each coefficient.
    private readonly DesignMatrix _giving;
    private CholeskyFactor _precision;

    public CoefficientSampler(LinearProblem problem, ChainRows rows, GroupSampler? groups, double[] start)
    {
        _problem = problem;
        _rows = rows;
        _groups = groups;
        _giving = new(problem.Groups?.Count ?? 0, problem.X.Width);
        Values = [.. start];
        Survey();
    }

    public double[] Values { get; }

    /// <summary>Estimates the posterior's precision from the squared slopes where the chain is now.</summary>
    [MemberNotNull(nameof(_precision))]
    public void Survey()
    {
        double[] weights = _rows.Values.Weights;
        double[] squares = [.. weights.Select((weight, row) => Math.Pow(_rows.Slope(row, _rows.Effects[row], 0) / weight, 2))];

        // One row's own slope may be near 0 by chance, so each is averaged with the mean.
        double meanSquare = TensorPrimitives.Dot(squares, weights) / weights.Sum();
        double[] information = [.. weights.Select((weight, row) => weight * (squares[row] + meanSquare) / 2)];
        double[][] products = _problem.X.Products(row => information[row]);
        double[][]? ofGroups = _groups is null ? null : SurveyGroups(_groups, information);
        _precision = new(Values.Length, (a, b) => products[a][b] - (ofGroups?[a][b] ?? 0) + (a == b ? _problem.PriorPrecision : 0));
    }

    public void Update(Rng rng)
    {
        var change = new double[Values.Length];
        if (!_step.Move(change, LogDensity, _precision, 1, rng))
            return;
        _rows.KeepAll();
        TensorPrimitives.Add(Values, change, Values);
        for (int group = 0; group < _giving.RowCount; group++)
            _groups!.Effects[group] -= _giving.Dot(group, change);
    }

    /// <summary>Sets how far the groups give way, and returns the precision that the coefficients lose by it.</summary>
    private double[][] SurveyGroups(GroupSampler groups, double[] information)
    {
        double prior = groups.PriorPrecision;
        foreach (var (group, members) in _problem.Groups!.Members.Index())
        {
            groups.Precisions[group] = prior + members.Sum(row => information[row]);
            _giving.Row(group).Clear();
            foreach (int row in members)
                _problem.X.AddRow(row, information[row] / groups.Precisions[group], _giving.Row(group));
        }

        return _giving.Products(group => groups.Precisions[group]);
    }

    private double LogDensity(double[] change, double[] gradient)
    {
        TensorPrimitives.Add(Values, change, gradient);
        double logDensity = -_problem.PriorPrecision * TensorPrimitives.SumOfSquares(gradient) / 2;
        TensorPrimitives.Multiply(gradient, -_problem.PriorPrecision, gradient);

        bool isUnmoved = !change.AsSpan().ContainsAnyExcept(0);
        int[]? groupOf = _problem.Groups?.GroupOf;
        double[] falls = [.. Enumerable.Range(0, _giving.RowCount).Select(group => _giving.Dot(group, change))];
        var groupSlopes = new double[falls.Length];
        for (int row = 0; row < _rows.Count; row++)
        {
            double effect = _rows.Effects[row] + _problem.X.Dot(row, change) - (groupOf is null ? 0 : falls[groupOf[row]]);
            double gain = isUnmoved ? 0 : _rows.Try(row, effect);
            double slope = _rows.Slope(row, effect, gain);
            logDensity += gain;
            _problem.X.AddRow(row, slope, gradient);
            if (groupOf is not null)
                groupSlopes[groupOf[row]] += slope;
        }

        for (int group = 0; group < falls.Length; group++)
        {
            double effect = _groups!.Effects[group] - falls[group];
            logDensity += _groups.LogPrior(effect);
            _giving.AddRow(group, -groupSlopes[group] - _groups.PriorSlope(effect), gradient);
        }

        return logDensity;
    }
}
