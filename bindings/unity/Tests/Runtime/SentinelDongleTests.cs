using System.Collections;
using System.Threading;
using NUnit.Framework;
using UnityEngine;
using UnityEngine.TestTools;

namespace SentinelBridge.Tests
{
    /// <summary>Play mode tests of the part that only Unity can run. They need no dongle.</summary>
    public sealed class SentinelDongleTests
    {
        [SetUp]
        public void UseTheSimulator() =>
            SentinelDongle.Configure(new SentinelOptions { PublisherId = "出版社", GameId = "game", Simulate = true, TimeoutMs = 30000 });

        [TearDown]
        public void Restore()
        {
            Time.timeScale = 1;
            SentinelDongle.Configure(SentinelSettings.Load());
        }

        [UnityTest]
        public IEnumerator ACheckArrivesAtTimeScaleZero()
        {
            Time.timeScale = 0;
            SentinelCheckOperation operation = SentinelDongle.RequestCheck();
            yield return operation;
            Assert.IsNull(operation.Error);
            Assert.AreEqual("出版社", operation.Check.PublisherId);
        }

        [UnityTest]
        public IEnumerator ACheckCanBeCancelled()
        {
            SentinelDongle.Simulator.SetSilent(true);
            var cancellation = new CancellationTokenSource(200);
            SentinelCheckOperation operation = SentinelDongle.RequestCheck(cancellation.Token);
            yield return operation;
            Assert.AreEqual(SentinelErrorCode.Cancelled, operation.Error.Code);
        }

        [UnityTest]
        public IEnumerator TheComponentRaisesItsEvents()
        {
            var host = new GameObject("Dongle");
            SentinelDongleBehaviour dongle = host.AddComponent<SentinelDongleBehaviour>();
            string outcome = null;
            dongle.CheckCompleted.AddListener(json => outcome = "completed");
            dongle.CheckFailed.AddListener(message => outcome = message);
            dongle.RequestCheck();
            while (outcome == null) yield return null;
            Object.Destroy(host);
            Assert.AreEqual("completed", outcome);
        }
    }
}
