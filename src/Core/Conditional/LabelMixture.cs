namespace MLNet.TreeFlow;

/// <summary>The rotation ensemble: joint flows on rotated labels, mixed with each other and, if there is one, with the chain.</summary>
/// <param name="Locations">Each label's learned location, which the flows get as more features; or none.</param>
/// <param name="Flows">The rotated flows.</param>
/// <param name="Weights">The flows' weights, followed by the chain's.</param>
internal sealed record LabelMixture(LocationScale[] Locations, RotatedFlow[] Flows, MixtureWeights Weights)
{
    /// <summary>Rotations add a few tenths to a joint flow's log-density, so they cannot make up a gap like this.</summary>
    private const double HopelessGap = 0.7;

    /// <summary>Fits the ensemble, or returns null if the chain, whose log-densities are given, is far better.</summary>
    public static LabelMixture? Fit(FeatureMatrix features, EncodedTable labels, double[]? chain, ConditionalTraining training)
    {
        var (settings, rng, context) = training;
        float[][] values = [.. labels.Columns.Select(column => column.Values)];
        FittedLocationScale[] starts = !settings.LearnsLocation ? []
            : [.. values.Select((label, k) => LocationScaleFitter.Fit(features, label, labels.Weights, LocationEffort.Location, rng.Fork(~k), context))];
        float[][] locations = [.. starts.Select(start => Array.ConvertAll(start.Locations, ScalarModel.AsFeature))];
        var data = new ConditionalData(features.Append(locations), starts.Length, values, labels.Weights, labels.TrainingRowCount);

        int count = settings.Options.NumberOfRotations;
        int first = Math.Min(count, 2);
        Action done = context.StartStage("Fitting rotated flows", count);
        (RotatedFlow Flow, double[] LogDensities) FitRotation(int index)
        {
            // The first two are half a quarter turn apart, so that together they say whether the rest are worth fitting.
            int turn = index == 1 ? count / 2 : index == count / 2 && index > 0 ? 1 : index;
            double[] angles = RotatedFlow.ChooseAngles(values.Length, turn, count, rng.Fork(index));
            var (flow, logDensities) = ConditionalBooster.Fit(data with { Labels = Rotate(values, angles) }, training.Fork(index).Serial());
            done();
            return (new(angles, flow), logDensities);
        }

        var fits = context.Map(first, FitRotation);
        if (chain is not null && data.HeldOutMean(chain) > fits.Max(fit => data.HeldOutMean(fit.LogDensities)) + HopelessGap)
            return null;
        fits = [.. fits, .. context.Map(count - first, index => FitRotation(first + index))];
        double[][] components = [.. fits.Select(fit => fit.LogDensities), .. chain is null ? [] : (double[][])[chain]];
        return new([.. starts.Select(start => start.Model)], [.. fits.Select(fit => fit.Flow)], MixtureWeights.Fit(data, components, settings.MixtureRule));
    }

    /// <summary>Fills the learned features at the end of a row.</summary>
    public void Prepare(Span<float> features)
    {
        for (int k = 0; k < Locations.Length; k++)
            features[^(Locations.Length - k)] = ScalarModel.AsFeature((float)Locations[k].Predict(features[..^Locations.Length]).Location);
    }

    public double LogDensity(ColumnCoder[] coders, LabelChain? chain, ReadOnlySpan<float> features, ReadOnlySpan<double> label)
    {
        double[] weights = Weights.For(features);
        Span<double> standard = stackalloc double[label.Length];
        Span<double> logs = stackalloc double[weights.Length];
        double logScale = 0;
        for (int k = 0; k < label.Length; k++)
            logScale += coders[k].Encode(label[k], out _, out standard[k]);
        for (int j = 0; j < weights.Length; j++)
        {
            logs[j] = Math.Log(weights[j]);
            if (weights[j] > 0)
                logs[j] += j < Flows.Length ? Flows[j].LogDensity(features, standard) + logScale : chain!.LogDensity(features[..^Locations.Length], label);
        }

        return Softmax.LogSumExp(logs);
    }

    /// <summary>Turns a point of the unit cube into a label, by the component that <paramref name="choice"/> falls in.</summary>
    public void FromUniform(TableEncoding labels, LabelChain? chain, ReadOnlySpan<float> features, double choice, Span<double> point)
    {
        int j = Shares.Locate<double>(Weights.For(features), choice).Index;
        if (j == Flows.Length)
        {
            chain!.FromUniform(features[..^Locations.Length], point);
            return;
        }

        Flows[j].FromUniform(features, point);
        for (int k = 0; k < point.Length; k++)
            point[k] = labels.Bounds[k].Confine(labels.Coders[k].Decode(0, point[k]));
    }

    public void Write(ModelWriter writer)
    {
        writer.WriteList(Locations, location => location.Write(writer));
        writer.WriteList(Flows, flow => flow.Write(writer));
        Weights.Write(writer);
    }

    public static LabelMixture Read(ModelReader reader, int axes, int width, bool hasChain)
    {
        LocationScale[] locations = reader.ReadList(() => LocationScale.Read(reader, width));
        RotatedFlow[] flows = reader.ReadList(() => RotatedFlow.Read(reader, axes, width + locations.Length));
        ModelReader.Require(flows.Length is > 0 and <= ConditionalTreeFlowOptions.MostRotations, "its number of rotations is out of range");
        return new(locations, flows, MixtureWeights.Read(reader, width + locations.Length, flows.Length + (hasChain ? 1 : 0)));
    }

    private static float[][] Rotate(float[][] labels, double[] angles)
    {
        float[][] rotated = [.. labels.Select(label => new float[label.Length])];
        var point = new double[labels.Length];
        for (int row = 0; row < labels[0].Length; row++)
        {
            for (int k = 0; k < point.Length; k++)
                point[k] = labels[k][row];
            RotatedFlow.Rotate(angles, point);
            for (int k = 0; k < point.Length; k++)
                rotated[k][row] = (float)point[k];
        }

        return rotated;
    }
}
