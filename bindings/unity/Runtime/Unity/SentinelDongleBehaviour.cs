using System.Collections;
using System.Threading;
using UnityEngine;
using UnityEngine.Events;

namespace SentinelBridge
{
    /// <summary>The dongle for the Inspector: wire a button to <see cref="RequestCheck"/>, and the events to your code.</summary>
    [AddComponentMenu("Sentinel Bridge/Sentinel Dongle")]
    public sealed class SentinelDongleBehaviour : MonoBehaviour
    {
        [Tooltip("Gets the JSON to post to your server.")]
        public UnityEvent<string> CheckCompleted = new UnityEvent<string>();

        [Tooltip("Gets a message with the cause and the remedy. LastError has the code.")]
        public UnityEvent<string> CheckFailed = new UnityEvent<string>();

        [Tooltip("Also raised on enabling, for a dongle that is already known.")]
        public UnityEvent DeviceAttached = new UnityEvent();

        public UnityEvent DeviceRemoved = new UnityEvent();

        private CancellationTokenSource cancellation = new CancellationTokenSource();

        /// <summary>Why the latest check failed, or null.</summary>
        public SentinelException LastError { get; private set; }

        /// <summary>Asks for a check. Disabling the component cancels it.</summary>
        public void RequestCheck() => StartCoroutine(Check());

        public void Cancel()
        {
            cancellation.Cancel();
            cancellation = new CancellationTokenSource();
        }

        private IEnumerator Check()
        {
            SentinelCheckOperation operation = SentinelDongle.RequestCheck(cancellation.Token);
            yield return operation;
            LastError = operation.Error;
            if (LastError == null) CheckCompleted.Invoke(operation.Check.ToJson());
            else CheckFailed.Invoke(LastError.Message);
        }

        private void OnEnable()
        {
            SentinelDongle.Attached += OnAttached;
            SentinelDongle.Removed += OnRemoved;
            foreach (SentinelDevice device in SentinelDongle.Devices) OnAttached(device);
        }

        private void OnDisable()
        {
            SentinelDongle.Attached -= OnAttached;
            SentinelDongle.Removed -= OnRemoved;
            Cancel();
        }

        private void OnAttached(SentinelDevice device) => DeviceAttached.Invoke();

        private void OnRemoved(SentinelDevice device) => DeviceRemoved.Invoke();
    }
}
