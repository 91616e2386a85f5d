namespace MLNet.TreeFlow.Core.Tests;

public class ClusterEvidenceTests
{
    [Fact]
    public void The_evidence_is_the_same_in_any_order_and_by_any_route()
    {
        var rng = new Rng(1);
        var sample = new UnitSample([[.. Enumerable.Range(0, 90).Select(_ => rng.NextDouble() * rng.NextDouble())]], [.. Enumerable.Range(0, 90).Select(row => row % 3)], 3);
        var evidence = new ClusterEvidence(GroupCells.Of(sample, 4));
        ClusterEvidence.Cluster Of(params int[] groups)
        {
            ClusterEvidence.Cluster cluster = evidence.Empty();
            Array.ForEach(groups, cluster.Add);
            return cluster;
        }

        double all = Of(0, 1, 2).LogEvidence;

        Assert.Equal(all, Of(2, 0, 1).LogEvidence, 1e-9);
        Assert.Equal(all, Of(0, 1).LogEvidence + Of(0, 1).LogPredictive(2), 1e-9);
        Assert.Equal(all, Of(0, 1).LogEvidence + Of(2).LogEvidence + Of(0, 1).LogGainOfJoining(Of(2)), 1e-9);
    }

    [Fact]
    public void One_row_is_as_likely_in_any_cell()
    {
        var evidence = new ClusterEvidence(GroupCells.Of(new([[0.3]], [0], 1), 4));

        Assert.Equal(-4 * Math.Log(2), evidence.Empty().LogPredictive(0), 1e-9);
    }
}
