// The members of Netcode for GameObjects that the manual's recipe uses, declared so that it can be compiled without Unity.
using System;

#pragma warning disable 67, 626, 824 // declarations without bodies

namespace Unity.Netcode
{
    public class NetworkManager
    {
        public struct ConnectionApprovalRequest
        {
            public ulong ClientNetworkId;
            public byte[] Payload;
        }

        public class ConnectionApprovalResponse
        {
            public bool Approved;
            public bool CreatePlayerObject;
            public bool Pending;
            public string Reason;
        }

        public static extern NetworkManager Singleton { get; }
        public Action<ConnectionApprovalRequest, ConnectionApprovalResponse> ConnectionApprovalCallback { get; set; }
        public event Action<ulong> OnClientDisconnectCallback;
        public extern void DisconnectClient(ulong clientId, string reason);
    }
}
