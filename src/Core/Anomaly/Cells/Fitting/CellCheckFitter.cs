using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace MLNet.TreeFlow;

/// <summary>Fits the check of one column.</summary>
internal sealed class CellCheckFitter
{
    /// <summary>Each half needs this many numbers to show their spread, and each answer to a question this many rows to get trees.</summary>
    private const int FewestNumbers = 3;
    private const int FewestRowsOfAnswer = 3;

    /// <summary>The line has few terms, so it is fitted to at most this many rows.</summary>
    private const int MostLineRows = 2048;

    /// <summary>The log-likelihood that a term of the line must gain.</summary>
    private const double LeastTermGain = 4;

    /// <summary>An exact relation leaves no residual, and must not make every later one infinite.</summary>
    private const double LeastSpread = 1e-3;

    /// <summary>Added to each residual's size, as a share of their mean, so that the log of a chance zero is not extreme.</summary>
    private const double SizeFloor = 0.25;

    /// <summary>An explanation names so many predictors, of those that gained this much for each row, and this share of the best one's gain.</summary>
    private const int MostNamed = 2;
    private const double LeastNamedGain = 0.01;
    private const double LeastNamedShare = 0.1;

    private readonly CellTable _table;
    private readonly int _index;
    private readonly CellColumn _column;
    private readonly int[] _numericPredictors;
    private readonly CellBooster _booster;
    private readonly int[] _classes;

    private CellCheckFitter(CellTable table, int index, TrainingContext context)
    {
        int[] predictors = table.PredictorsOf(index);
        _table = table;
        _index = index;
        _column = table.Columns[index];
        _numericPredictors = Array.FindAll(predictors, predictor => table.Columns[predictor].Scores is not null);
        _booster = new(table, predictors, context);
        _classes = Array.ConvertAll(table.Rows[index], _column.ClassOf);
    }

    public static CellCheck Fit(CellTable table, int index, TrainingContext context) => new CellCheckFitter(table, index, context).Fit();

    private CellCheck Fit()
    {
        int[][] halves = _table.Halves;
        ClassNode?[] classes = [FitClasses(0, _column.Shares.Length, halves[0], halves[1]), FitClasses(0, _column.Shares.Length, halves[1], halves[0])];
        NumberModel[] numbers = FitNumbers(Array.ConvertAll(halves, rows => Array.FindAll(rows, row => _column.IsNumber(_table.Rows[_index][row]))));

        double[] gains = _booster.Gains;
        double least = Math.Max(LeastNamedGain * _table.Rows.Sample.Length, LeastNamedShare * gains.Max());
        int[] named = [.. Enumerable.Range(0, gains.Length).Where(other => gains[other] >= least).OrderByDescending(other => gains[other]).Take(MostNamed)];
        return new(_index, _column, classes, numbers, named);
    }

    /// <summary>Parts a run of classes where their shares balance, so that the common ones are reached in few steps.</summary>
    private ClassNode? FitClasses(int first, int end, int[] rows, int[] heldOut)
    {
        if (end - first == 1)
            return null;

        double[] shares = _column.Shares[first..end];
        int cut = first + Arrays.CutNear(shares, shares.Sum() / 2).Count;
        int[] Lower(int[] some) => Array.FindAll(some, row => _classes[row] < cut);
        int[] Upper(int[] some) => Array.FindAll(some, row => _classes[row] >= cut);
        int[] lower = Lower(rows);
        int[] upper = Upper(rows);
        double logOdds = Math.Log((upper.Length + 0.5) / (lower.Length + 0.5));
        BinEnsemble trees = Math.Min(lower.Length, upper.Length) < FewestRowsOfAnswer
            ? BinEnsemble.Empty
            : _booster.Fit(CellBooster.Odds, rows, heldOut, row => _classes[row] >= cut ? 1 : 0, logOdds);
        return new(cut, logOdds, trees, FitClasses(first, cut, lower, Lower(heldOut)), FitClasses(cut, end, upper, Upper(heldOut)));
    }

    private NumberModel[] FitNumbers(int[][] halves)
    {
        if (halves.Any(rows => rows.Length < FewestNumbers))
            return [];

        TightLine?[] sums = TightLineFitter.FitBoth(_table.Rows, _index, _numericPredictors, halves, value => value);
        TightLine?[] products = TightLineFitter.FitBoth(_table.Rows, _index, _numericPredictors, halves, CellRow.LogOf);
        return [.. Enumerable.Range(0, 2).Select(half => FitNumber(halves[half], halves[1 - half]) with { Sum = sums[half], Product = products[half] })];
    }

    private NumberModel FitNumber(int[] rows, int[] heldOut)
    {
        Formula line = FitLine(rows[..Math.Min(rows.Length, MostLineRows)]);
        double[] residuals = [.. _table.Scores[_index]];
        TensorPrimitives.Subtract(residuals, line.Constant, residuals);
        foreach (var (predictor, weight) in line.Terms)
            TensorPrimitives.MultiplyAdd(_table.Scores[predictor], -weight, residuals, residuals);

        double spread = Math.Max(Math.Sqrt(rows.Average(row => residuals[row] * residuals[row])), LeastSpread);
        CreditTerms(line, spread, rows);
        BinEnsemble shift = _booster.Fit(CellBooster.Means, rows, heldOut, row => residuals[row] / spread);

        var sizes = new double[residuals.Length];
        foreach (int row in rows.Concat(heldOut))
            sizes[row] = Math.Abs((residuals[row] / spread) - _booster.Predict(shift, row));
        double floor = Math.Max(SizeFloor * rows.Average(row => sizes[row]), LeastSpread);
        double logSize = rows.Average(row => Math.Log(floor + sizes[row]));
        return new(line, spread, shift, logSize, _booster.Fit(CellBooster.Sizes, rows, heldOut, row => Math.Log(floor + sizes[row]), logSize));
    }

    private Formula FitLine(int[] rows)
    {
        // With few rows, chance would fit them exactly.
        const int RowsPerTerm = 4;
        int[] predictors = [.. _numericPredictors.Take(rows.Length / RowsPerTerm)];
        double[][] features = Array.ConvertAll(predictors, predictor => Arrays.Gather(_table.Scores[predictor], rows));
        var fit = new SparseFit(features, Array.ConvertAll(rows, _ => 1.0));
        var (constant, weights) = fit.Solve(Arrays.Gather(_table.Scores[_index], rows), LeastTermGain, new double[rows.Length]);
        return new(IsProduct: false, constant, Term.Weighted(predictors, weights));
    }

    /// <summary>Shares out the line's gain in log-likelihood among its terms, by their size.</summary>
    private void CreditTerms(Formula line, double spread, int[] rows)
    {
        double before = Arrays.Gather(_table.Scores[_index], rows).PopulationStandardDeviation();
        double gain = rows.Length * Math.Log(Math.Max(before / spread, 1));
        double total = line.Terms.Sum(term => Math.Abs(term.Weight));
        foreach (var (predictor, weight) in line.Terms)
            _booster.Gains[predictor] += gain * Math.Abs(weight) / total;
    }
}
